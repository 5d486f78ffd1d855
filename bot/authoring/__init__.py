"""Making a pack: `hinan init`, `import`, `check` and `test`."""
