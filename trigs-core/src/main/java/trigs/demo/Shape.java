package trigs.demo;

import trigs.math.Vec3;

/** A solid about its own origin, in metres. */
sealed interface Shape {
    /** How far along a ray of unit direction its surface is first met; infinite for a miss. */
    double distance(Vec3 origin, Vec3 direction);

    Vec3 normal(Vec3 surfacePoint);

    /** The radius of a sphere that holds it. */
    double boundingRadius();

    record Ball(double radius) implements Shape {
        @Override
        public double boundingRadius() {
            return radius;
        }

        @Override
        public double distance(Vec3 origin, Vec3 direction) {
            double along = -origin.dot(direction);
            double halfChordSquared = radius * radius - origin.dot(origin) + along * along;
            return along < 0 || halfChordSquared < 0 ? Double.POSITIVE_INFINITY : along - Math.sqrt(halfChordSquared);
        }

        @Override
        public Vec3 normal(Vec3 surfacePoint) {
            return surfacePoint.unit();
        }
    }

    /** A box with these half sides. A ray from inside meets its far wall, so it also serves as the room. */
    record Box(Vec3 half) implements Shape {
        @Override
        public double distance(Vec3 origin, Vec3 direction) {
            double entry = Double.NEGATIVE_INFINITY;
            double exit = Double.POSITIVE_INFINITY;
            for (int axis = 0; axis < 3; axis++) {
                // The slab method. The tiny term avoids 0 x infinity for a ray that is parallel to a face.
                double inverseDirection = 1 / (direction.get(axis) + 1e-30);
                double middle = -origin.get(axis) * inverseDirection;
                double halfSpan = half.get(axis) * Math.abs(inverseDirection);
                entry = Math.max(entry, middle - halfSpan);
                exit = Math.min(exit, middle + halfSpan);
            }
            return entry > exit || exit < 0 ? Double.POSITIVE_INFINITY : entry > 0 ? entry : exit;
        }

        @Override
        public Vec3 normal(Vec3 p) {
            double x = Math.abs(p.x()) / half.x();
            double y = Math.abs(p.y()) / half.y();
            double z = Math.abs(p.z()) / half.z();
            if (x > y && x > z) {
                return new Vec3(Math.signum(p.x()), 0, 0);
            }
            return y > z ? new Vec3(0, Math.signum(p.y()), 0) : new Vec3(0, 0, Math.signum(p.z()));
        }

        @Override
        public double boundingRadius() {
            return half.length();
        }
    }

    /** A cylinder about the y axis. */
    record Cylinder(double radius, double halfLength) implements Shape {
        @Override
        public double distance(Vec3 origin, Vec3 direction) {
            double a = 1 - direction.y() * direction.y() + 1e-30;
            double along = -(origin.x() * direction.x() + origin.z() * direction.z()) / a;
            double outside = origin.x() * origin.x() + origin.z() * origin.z() - radius * radius;
            double halfChordSquared = along * along - outside / a;
            if (halfChordSquared < 0) {
                return Double.POSITIVE_INFINITY;
            }
            double inverseDirection = 1 / (direction.y() + 1e-30);
            double middle = -origin.y() * inverseDirection;
            double entry =
                    Math.max(along - Math.sqrt(halfChordSquared), middle - halfLength * Math.abs(inverseDirection));
            double exit =
                    Math.min(along + Math.sqrt(halfChordSquared), middle + halfLength * Math.abs(inverseDirection));
            return entry > exit || entry < 0 ? Double.POSITIVE_INFINITY : entry;
        }

        @Override
        public Vec3 normal(Vec3 p) {
            boolean onCap = Math.abs(p.y()) > halfLength - 1e-7;
            return (onCap ? new Vec3(0, p.y(), 0) : new Vec3(p.x(), 0, p.z())).unit();
        }

        @Override
        public double boundingRadius() {
            return Math.sqrt(radius * radius + halfLength * halfLength);
        }
    }
}
