"""The course: lessons read from Markdown, and shown in the app or written out as a site."""
