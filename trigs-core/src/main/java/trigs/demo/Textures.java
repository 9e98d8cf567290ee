package trigs.demo;

import trigs.math.Vec3;

/** The demo's procedural textures: each gives the colour at a point of a body, in the body's own frame. */
final class Textures {
    private static final Vec3 CREAM = new Vec3(0.95, 0.91, 0.82);
    private static final Vec3[] PALETTE = {
        new Vec3(0.91, 0.30, 0.24), new Vec3(0.97, 0.72, 0.20), new Vec3(0.16, 0.63, 0.56),
        new Vec3(0.15, 0.33, 0.55), new Vec3(0.95, 0.52, 0.28), new Vec3(0.50, 0.32, 0.60)
    };

    private Textures() {}

    /** Boards on the floor, at z = -2, and tiles with quarter circles on the walls. */
    static Vec3 room(Vec3 p) {
        if (p.z() < -1.999) {
            int board = floor(p.x() / 0.4);
            int piece = floor(p.y() / 1.3 + random(board, 0, 0));
            double grain = noise(new Vec3(p.x() * 11, p.y() * 3, board));
            return new Vec3(0.80, 0.60, 0.41).times(0.72 + 0.22 * random(board, piece, 1) + 0.2 * grain);
        }
        double across = (p.x() + p.y()) / 0.8;
        double up = p.z() / 0.8 + 0.5;
        int column = floor(across);
        int row = floor(up);
        int corner = (int) (4 * random(column, row, 2));
        double u = across - column - corner % 2;
        double v = up - row - (corner >> 1);
        boolean inside = u * u + v * v < 1;
        Vec3 colour = mix(CREAM, PALETTE[(int) (4 * random(column, row, 3))], inside ? 0.55 : 0.08);
        return colour.times(0.86 + 0.16 * noise(p.times(6)));
    }

    static Vec3 stone(Vec3 p) {
        return new Vec3(0.36, 0.40, 0.46).times(0.7 + 0.6 * noise(p.times(12)));
    }

    static Vec3 pinwheel(Vec3 p) {
        double radius = Math.sqrt(p.x() * p.x() + p.z() * p.z());
        int blade = floor((Math.atan2(p.z(), p.x()) + 1.6 * radius) / Math.PI * 6);
        Vec3 colour = radius < 0.09 ? CREAM : PALETTE[Math.floorMod(blade + (radius > 0.36 ? 3 : 0), 6)];
        return mottled(colour, p);
    }

    static Vec3 puzzle(Vec3 p) {
        double pick = random(floor(p.x() / 0.2 + 0.5), floor(p.y() / 0.2 + 0.5), floor(p.z() / 0.2 + 0.5));
        return mottled(pick > 6 / 7.0 ? CREAM : PALETTE[(int) (7 * pick)], p);
    }

    static Vec3 beachBall(Vec3 p) {
        int stripe = Math.floorMod(floor(Math.atan2(p.y(), p.x()) / Math.PI * 4), 8);
        return mottled((stripe % 2 == 0) == (Math.abs(p.z()) < 0.15) ? CREAM : PALETTE[stripe / 2], p);
    }

    private static Vec3 mottled(Vec3 colour, Vec3 p) {
        return colour.times(0.85 + 0.25 * noise(p.times(14)));
    }

    private static Vec3 mix(Vec3 from, Vec3 to, double share) {
        return from.plus(to.minus(from).times(share));
    }

    /** Value noise from 0 to 1, with features one unit across. */
    private static double noise(Vec3 p) {
        int x = floor(p.x());
        int y = floor(p.y());
        int z = floor(p.z());
        double sum = 0;
        for (int corner = 0; corner < 8; corner++) {
            int i = x + (corner & 1);
            int j = y + (corner >> 1 & 1);
            int k = z + (corner >> 2);
            sum += random(i, j, k) * (1 - Math.abs(p.x() - i)) * (1 - Math.abs(p.y() - j)) * (1 - Math.abs(p.z() - k));
        }
        return sum;
    }

    /** A hash of a lattice point, from 0 to 1. */
    private static double random(int x, int y, int z) {
        int bits = x * 0x2c1b3c6d + y * 0x297a2d39 + z * 0x632be5ab + 0x1234567;
        bits = (bits ^ bits >>> 15) * 0x85ebca6b;
        bits = (bits ^ bits >>> 13) * 0xc2b2ae35;
        return (bits >>> 8) / (double) (1 << 24);
    }

    private static int floor(double value) {
        return (int) Math.floor(value);
    }
}
