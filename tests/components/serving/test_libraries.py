"""The page's copy of Plotly, which starts only the types of trace that are drawn."""

from components.serving.libraries import plotly_script


def test_the_installed_plotly_has_the_list_of_types_that_is_made_lazy():
    """Another build would still work, but a first visit would silently take twice as long."""
    assert plotly_script().get_data(as_text=True).count(".unregistered=[") == 1
