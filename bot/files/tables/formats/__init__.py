"""CSV, xlsx and JSON, each as rows of text."""
