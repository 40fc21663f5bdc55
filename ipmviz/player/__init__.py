"""The browser player, shared by the app, the HTML export and notebooks."""
