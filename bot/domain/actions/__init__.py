"""What a person does at the desk."""
