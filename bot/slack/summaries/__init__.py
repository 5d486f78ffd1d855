"""What staff read to know how things stand: the board, the status, the reasons, the log and help."""
