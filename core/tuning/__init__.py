"""From analysis to design: the best settings, the best link to change, the worst loss, and go or no-go."""
