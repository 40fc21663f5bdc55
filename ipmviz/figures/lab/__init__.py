"""The failure lab's six parts. Each is a scene, with words whose numbers come from the run."""
