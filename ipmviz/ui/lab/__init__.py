"""The pieces of the failure lab's page."""
