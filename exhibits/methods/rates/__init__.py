"""From a selected change to revised loss costs and rates."""
