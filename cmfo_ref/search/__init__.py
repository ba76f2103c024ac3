"""The certified searches, as ask/tell state machines without I/O. All of them maximise."""
