package trigs.calibrate.outline;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import trigs.api.Internal;
import trigs.features.LensCamera;
import trigs.features.Match.Keypoint;
import trigs.features.Track;
import trigs.features.Track.Observation;
import trigs.math.Vec3;
import trigs.math.Workers;

/**
 * What the outlines say of a rig that is nearly right.
 *
 * @param tracks where two outlines touch one plane, not yet triangulated. An instant is a frame of the first camera.
 * @param offsets in seconds, improved by a step
 * @param resolution the least difference of offsets that the outlines can tell, in seconds
 */
@Internal
public record Contacts(List<Track> tracks, double[] offsets, double resolution) {
    /** By this many pixels, an outline may be off in the same way throughout a clip. */
    private static final double BIAS = 0.3;

    /** @param pixels the tolerance, at the size at which the outlines were traced */
    public static Contacts of(
            List<Outlines> outlines,
            List<LensCamera> cameras,
            List<Integer> placed,
            double[] offsets,
            double pixels,
            Workers workers) {
        Views views = Views.of(outlines, cameras, Collections.nCopies(cameras.size(), true));
        Rigs rigs = Rigs.of(views, offsets, workers);
        Map<Integer, Eye> rig = new TreeMap<>();
        placed.forEach(camera -> rig.put(camera, new Eye(cameras.get(camera).pose(), 1, offsets[camera])));
        List<ViewPair> pairs = rigs.pairs(rig, placed);
        List<ViewPair.Agreement> found = workers.map(pairs.size(), i -> Rigs.agreement(rig, pairs.get(i), pixels));
        EpipolarAdjustment adjustment = new EpipolarAdjustment(views, rig);
        List<Track> tracks = new ArrayList<>();
        for (int i = 0; i < pairs.size(); i++) {
            ViewPair pair = pairs.get(i);
            adjustment.add(pair.first, pair.second, found.get(i).contacts(), pixels / 2);
            for (Contact contact : found.get(i).contacts()) {
                int instant = outlines.get(pair.first).frameAt(contact.time());
                tracks.add(new Track(
                        Vec3.ZERO,
                        List.of(
                                seen(views, pair.first, contact.first(), instant, contact.weight()),
                                seen(views, pair.second, contact.second(), instant, contact.weight()))));
            }
        }
        Map<Integer, Eye> timed = adjustment.step(placed, true);
        return new Contacts(
                tracks,
                IntStream.range(0, offsets.length)
                        .mapToDouble(camera -> timed.containsKey(camera)
                                ? Rigs.eye(timed, camera).offset()
                                : offsets[camera])
                        .toArray(),
                BIAS / adjustment.speed());
    }

    /** The observation's noise is in traced pixels for a sure link, and more for a doubtful one. */
    private static Observation seen(Views views, int camera, Vec3 onPlane, int instant, double weight) {
        LensCamera lens = views.lenses().get(camera);
        Vec3 pixel = lens.project(lens.pose().toWorld(onPlane));
        double scale = lens.pinhole().fx() / views.focal(camera);
        return new Observation(
                camera, new Keypoint(pixel.x(), pixel.y(), instant, 1), scale / Math.sqrt(Math.max(0.1, weight)));
    }
}
