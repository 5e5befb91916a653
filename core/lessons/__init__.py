"""Lessons: TOML files of steps, each with a scenario, texts, and perhaps a question or goals.

- `lesson` evaluates a whole lesson. Start there.
- `schema` defines the fields, `files` parses them, and `errors` says where a mistake is.
- `step_scenario` builds each step's scenario.
- `formulas` evaluates the formulas in texts and conditions, from the values in `quantities`.
- `markdown` and `mathml` convert the texts to the tree in `text_tree`.
- `exercises` sets questions on a scenario, and works out their answers for a printed key.
"""
