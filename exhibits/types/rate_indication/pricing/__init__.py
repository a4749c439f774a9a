"""The new manual: factors, base rate, fee and minimum, balanced to the selected change."""
