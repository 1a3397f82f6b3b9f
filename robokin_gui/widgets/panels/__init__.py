"""The panels beside the view: joints, target, tool and branches."""
