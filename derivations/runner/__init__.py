"""What the pages are written with: `findings` are single checks, and `pages` adds them up to verdicts."""
