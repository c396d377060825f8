"""What the command line and case files share: values as people type them."""
