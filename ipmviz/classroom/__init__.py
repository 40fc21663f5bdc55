"""What a class takes away from a run: links, saved experiments and exports."""
