"""The panels that are always on screen: joints, target, tool and branches."""
