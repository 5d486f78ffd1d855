"""One module for each `hinan` command, imported only when it is called."""
