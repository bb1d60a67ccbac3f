"""The `clearpoint` command with one more route, the floor. Nothing outside this folder names it."""
