"""The pages. Each works without JavaScript, and static/pages.js saves it a reload."""
