package trigs.web;

import java.util.Arrays;
import java.util.List;
import trigs.model.Group;
import trigs.model.Layout;

/**
 * The values that a chunk stores for a Gaussian, in their order. They are the parameter groups in a form whose values
 * are less correlated; {@link FieldValues} converts between the two.
 */
enum Field {
    COLOUR(Group.SH_DC, 3, 1.0 / 2),
    POSITION(Group.POSITION, 3, 1),
    LOG_SCALE(Group.LOG_SCALE, 3, 1.0 / 8),
    ROTATION(Group.ROTATION, 3, 0),
    OPACITY(Group.OPACITY, 1, 1.0 / 16),
    HARMONICS(Group.SH_REST, 45, 0),
    TIME(Group.TIME, 1, 1.0 / 4),
    LOG_DURATION(Group.LOG_DURATION, 1, 1.0 / 8),
    OMEGA(Group.OMEGA, 3, 1.0 / 4),
    OMEGA_SLOPE(Group.BEZIER_OMEGA, 3, 0),
    OMEGA_BEND(Group.BEZIER_OMEGA, 3, 0),
    NU(Group.NU, 3, 1.0 / 4),
    NU_SLOPE(Group.BEZIER_NU, 3, 0),
    NU_BEND(Group.BEZIER_NU, 3, 0),
    ANCHOR(Group.ANCHOR, 3, 0);

    static final int COUNT = values().length;

    private final Group group;
    private final int fullWidth;
    private final double predictionRate;

    Field(Group group, int fullWidth, double predictionRate) {
        this.group = group;
        this.fullWidth = fullWidth;
        this.predictionRate = predictionRate;
    }

    /** The fields of a chunk. A still one has none for time or motion. */
    static List<Field> of(Layout layout, boolean still) {
        return Arrays.stream(values())
                .filter(field -> layout.has(field.group) && !(still && field.compareTo(TIME) >= 0))
                .toList();
    }

    Group group() {
        return group;
    }

    int width(Layout layout) {
        return Math.min(fullWidth, layout.width(group));
    }

    /** The weight of each Gaussian in the running mean that predicts the next one's values. Zero predicts zero. */
    double predictionRate() {
        return predictionRate;
    }
}
