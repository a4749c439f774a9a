"""Results as PDF, workbook and charts. Nothing here knows a review type."""
