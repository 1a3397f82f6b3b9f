"""Working on a question: what is asked, the replies and hints, and what is concealed meanwhile."""
