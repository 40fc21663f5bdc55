"""From arrays to scenes, the description of a picture that the player draws with Plotly."""
