package trigs.init.stereo;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import trigs.api.Internal;
import trigs.init.points.Surfel;
import trigs.init.views.Colours;
import trigs.math.Vec3;

/**
 * Continues the room a little beyond what the cameras see, in the blurred colours of the pictures' edges. A viewpoint between
 * few cameras would otherwise look into black holes.
 */
@Internal
public final class UnseenSurfaces {
    private static final int MAX_PLACES = 2500;
    private static final int GAUSSIANS_PER_PLACE = 10;

    /** How far the room is continued, as a share of its radius. */
    private static final double REACH = 0.7;

    /** A place is hidden from a camera if its depth exceeds that of the camera's surface by this share. */
    private static final double HIDDEN = 0.3;

    /** What one camera shows at a place. The colour is null where the camera shows no surface. */
    private record Sight(Vec3 position, @Nullable Vec3 colour) {}

    private UnseenSurfaces() {}

    /**
     * Returns broad surfels, which number at most a tenth of the budget.
     *
     * @param isEmpty whether a colour marks a pixel that shows no surface
     */
    public static List<Surfel> of(Stereo stereo, int budget, Predicate<Vec3> isEmpty) {
        Room room = Room.of(stereo.maps).orElse(null);
        if (room == null) {
            return List.of();
        }
        int count = Math.min(MAX_PLACES, budget / GAUSSIANS_PER_PLACE);
        List<Sight> sights = new ArrayList<>();
        List<Room.Place> unseen = new ArrayList<>();
        for (Room.Place place : room.places(count)) {
            if (!addSights(stereo, place.position(), isEmpty, sights)) {
                unseen.add(place);
            }
        }

        List<Surfel> surfels = new ArrayList<>();
        for (Room.Place place : unseen) {
            // Places are closer together on a wall than on the ball, except where the wall slants away.
            float spacing = (float) Math.sqrt(4 * Math.PI / count * place.distance() * room.radius());
            colourAt(place.position(), sights, REACH * room.radius())
                    .ifPresent(colour -> surfels.add(
                            new Surfel(place.position(), place.normal(), colour, spacing, spacing, spacing, 0, 0)));
        }
        return surfels;
    }

    /** Adds what each camera shows at a point, and returns whether the point is in any picture. */
    private static boolean addSights(Stereo stereo, Vec3 point, Predicate<Vec3> isEmpty, List<Sight> sights) {
        boolean inPicture = false;
        for (int view = 0; view < stereo.maps.length; view++) {
            DepthMap map = stereo.maps[view];
            Vec3 projected = map.projection.project(point);
            int node = map.nodeAt(projected);
            if (node < 0) {
                continue;
            }
            inPicture = true;
            Vec3 colour = stereo.images[view].colour(map.pixel(node));
            if (isEmpty.test(colour)) {
                sights.add(new Sight(point, null));
            } else if (stereo.images[view].mask[map.pixel(node)] && map.depthExcess(node, projected) < HIDDEN) {
                sights.add(new Sight(point, Colours.ratio(colour, stereo.gains[view])));
            }
        }
        return inPicture;
    }

    /** Averages the sights with weights 1 / distance^4. Returns nothing if no sight is near, or most show no surface. */
    private static Optional<Vec3> colourAt(Vec3 point, List<Sight> sights, double reach) {
        Vec3 sum = Vec3.ZERO;
        double ofSurfaces = 0;
        double ofNothing = 0;
        boolean inReach = false;
        for (Sight sight : sights) {
            double distance = sight.position().minus(point).length() / reach;
            double weight = 1 / (distance * distance * distance * distance);
            inReach |= distance < 1;
            Vec3 colour = sight.colour();
            if (colour == null) {
                ofNothing += weight;
            } else {
                ofSurfaces += weight;
                sum = sum.plus(colour.times(weight));
            }
        }
        return inReach && ofSurfaces > ofNothing ? Optional.of(sum.times(1 / ofSurfaces)) : Optional.empty();
    }
}
