"""The Improve drawer: best settings, best links, weak points, go or no-go, and the pinned result."""
