"""What each command does. Nothing here needs typer, so it can be called from Python."""
