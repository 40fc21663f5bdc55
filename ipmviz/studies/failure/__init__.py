"""Why the zeroth-order algorithm stalls (Wei 2002, Chapter 3): the failure lab's experiments."""
