"""One thin module for each command. Each imports the engines only when it runs, to start fast."""
