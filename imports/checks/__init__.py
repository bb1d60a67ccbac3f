"""What must be true of a railroad. Each check looks at the stored records with the files laid over them."""
