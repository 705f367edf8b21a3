"""Reading and writing workbooks, from one declaration of their sheets and columns."""
