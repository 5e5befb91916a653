"""The delays of links, by one set of rules for columns, edge attributes and MATLAB variables."""
