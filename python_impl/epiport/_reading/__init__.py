"""Reading tables and case files as health offices and spreadsheets write them."""
