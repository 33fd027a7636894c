"""The browser page behind `songglm serve`."""
