package trigs.web;

import trigs.math.Mat3;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;

/** One Gaussian as the fields of a chunk. An instance is reused for many Gaussians, by one thread. */
final class FieldValues {
    /** Takes red, green and blue to brightness and two colour differences. It is orthonormal, so errors keep their size. */
    private static final Mat3 TO_OPPONENT =
            new Mat3(new Vec3(1, 1, 1).unit(), new Vec3(1, 0, -1).unit(), new Vec3(1, -2, 1).unit());

    private static final Mat3 TO_RGB = TO_OPPONENT.transposed();

    private final Layout layout;
    /** [field][component]. */
    private final double[][] values = new double[Field.COUNT][];

    FieldValues(Layout layout) {
        this.layout = layout;
        for (Field field : Field.values()) {
            values[field.ordinal()] = new double[field.width(layout)];
        }
    }

    /** The storage itself, which is empty for a field that the layout lacks. */
    double[] of(Field field) {
        return values[field.ordinal()];
    }

    /** Zero for a field that the layout lacks. */
    Vec3 vector(Field field) {
        return of(field).length == 0 ? Vec3.ZERO : vector(field, 0);
    }

    void readFrom(Gaussians gaussians, int index) {
        float[] rows = gaussians.rows();
        int row = index * gaussians.stride();
        put(Field.COLOUR, 0, TO_OPPONENT.times(Vec3.at(rows, row + Layout.SH_DC)));
        for (int i = 0; i < of(Field.HARMONICS).length; i += 3) {
            put(Field.HARMONICS, i, TO_OPPONENT.times(Vec3.at(rows, row + Layout.SH_REST + i)));
        }
        put(Field.POSITION, 0, Vec3.at(rows, row + Layout.POSITION));
        put(Field.LOG_SCALE, 0, Vec3.at(rows, row + Layout.LOG_SCALE));
        of(Field.OPACITY)[0] = rows[row + Layout.OPACITY];
        of(Field.TIME)[0] = rows[row + Layout.TIME];
        of(Field.LOG_DURATION)[0] = rows[row + Layout.LOG_DURATION];

        // The modified Rodrigues parameters of whichever of q and -q has them inside the unit ball.
        double w = rows[row + Layout.ROTATION];
        Vec3 axial = Vec3.at(rows, row + Layout.ROTATION + 1);
        put(Field.ROTATION, 0, axial.times(1 / (w + Math.copySign(Math.sqrt(w * w + axial.dot(axial)), w))));

        readRate(gaussians, index, Field.OMEGA, Field.OMEGA_SLOPE, Field.OMEGA_BEND);
        readRate(gaussians, index, Field.NU, Field.NU_SLOPE, Field.NU_BEND);
        if (layout.has(Group.ANCHOR)) {
            put(Field.ANCHOR, 0, gaussians.vector(index, Group.ANCHOR).minus(vector(Field.POSITION)));
        }
    }

    /** Writes a row that renders as these values do. Its middle control twists are zero. */
    void writeTo(Gaussians gaussians, int index) {
        float[] rows = gaussians.rows();
        int row = index * gaussians.stride();
        TO_RGB.times(vector(Field.COLOUR)).store(rows, row + Layout.SH_DC);
        for (int i = 0; i < of(Field.HARMONICS).length; i += 3) {
            TO_RGB.times(vector(Field.HARMONICS, i)).store(rows, row + Layout.SH_REST + i);
        }
        vector(Field.POSITION).store(rows, row + Layout.POSITION);
        vector(Field.LOG_SCALE).store(rows, row + Layout.LOG_SCALE);
        rows[row + Layout.OPACITY] = (float) of(Field.OPACITY)[0];
        rows[row + Layout.TIME] = (float) of(Field.TIME)[0];
        rows[row + Layout.LOG_DURATION] = (float) of(Field.LOG_DURATION)[0];

        Vec3 rodrigues = vector(Field.ROTATION);
        double square = rodrigues.dot(rodrigues);
        rows[row + Layout.ROTATION] = (float) ((1 - square) / (1 + square));
        rodrigues.times(2 / (1 + square)).store(rows, row + Layout.ROTATION + 1);

        writeRate(gaussians, index, Field.OMEGA, Field.OMEGA_SLOPE, Field.OMEGA_BEND);
        writeRate(gaussians, index, Field.NU, Field.NU_SLOPE, Field.NU_BEND);
        if (layout.has(Group.ANCHOR)) {
            gaussians.set(index, Group.ANCHOR, vector(Field.POSITION).plus(vector(Field.ANCHOR)));
        }
    }

    /** Rewrites the four vectors of Eq. 7 and 8 as three: middle + slope u + bend u^2, where u = 2 tau - 1. */
    private void readRate(Gaussians gaussians, int index, Field middle, Field slope, Field bend) {
        Vec3 base = gaussians.vector(index, middle.group());
        if (layout.has(slope.group())) {
            int at = index * gaussians.stride() + layout.offset(slope.group());
            Vec3 first = Vec3.at(gaussians.rows(), at);
            Vec3 second = Vec3.at(gaussians.rows(), at + 3);
            Vec3 third = Vec3.at(gaussians.rows(), at + 6);
            put(middle, 0, base.plus(first.plus(second.times(2)).plus(third).times(0.25)));
            put(slope, 0, third.minus(first).times(0.5));
            put(bend, 0, first.minus(second.times(2)).plus(third).times(0.25));
        } else if (layout.has(middle.group())) {
            put(middle, 0, base);
        }
    }

    private void writeRate(Gaussians gaussians, int index, Field middle, Field slope, Field bend) {
        if (layout.has(middle.group())) {
            gaussians.set(index, middle.group(), vector(middle).minus(vector(bend)));
        }
        if (layout.has(slope.group())) {
            int at = index * gaussians.stride() + layout.offset(slope.group());
            vector(bend).times(2).minus(vector(slope)).store(gaussians.rows(), at);
            Vec3.ZERO.store(gaussians.rows(), at + 3);
            vector(bend).times(2).plus(vector(slope)).store(gaussians.rows(), at + 6);
        }
    }

    private Vec3 vector(Field field, int from) {
        double[] all = of(field);
        return new Vec3(all[from], all[from + 1], all[from + 2]);
    }

    void put(Field field, int from, Vec3 value) {
        for (int axis = 0; axis < 3; axis++) {
            of(field)[from + axis] = value.get(axis);
        }
    }
}
