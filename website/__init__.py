"""The static site: the animation as its front page, and the lessons on JupyterLite."""
