package trigs.model;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** How a Gaussian moves: the paper's method, its four ablations, and no motion at all. */
public enum MotionModel {
    /** A twist with a Bezier residual, about the Gaussian's own anchor: Eq. 10. */
    TRIGS(Group.OMEGA, Group.NU, Group.ANCHOR, Group.BEZIER_OMEGA, Group.BEZIER_NU),
    /** FreeTimeGS, Eq. 2: mu + nu dt. */
    LINEAR(Group.NU),
    /** Translation with a Bezier residual. */
    LINEAR_BEZIER(Group.NU, Group.BEZIER_NU),
    /** Eq. 3, R(omega dt) mu + nu dt: about the world's origin. */
    NAIVE_SE3(Group.OMEGA, Group.NU),
    /** A constant twist about the Gaussian's own anchor. */
    LOCAL_SE3(Group.OMEGA, Group.NU, Group.ANCHOR),
    /** Gaussians fade in and out but stay where they are. */
    NONE;

    private final Set<Group> groups;

    MotionModel(Group... groups) {
        this.groups = EnumSet.noneOf(Group.class);
        this.groups.addAll(List.of(groups));
    }

    public boolean has(Group group) {
        return !group.isMotion() || groups.contains(group);
    }

    /** The name in flags and files, such as {@code linear-bezier}. */
    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public static Optional<MotionModel> labelled(String label) {
        return Arrays.stream(values())
                .filter(model -> model.label().equals(label))
                .findFirst();
    }
}
