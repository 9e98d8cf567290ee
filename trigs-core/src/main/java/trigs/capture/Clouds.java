package trigs.capture;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import trigs.camera.Feed;
import trigs.camera.Rig;
import trigs.capture.files.CaptureFolder;
import trigs.capture.files.Folders;
import trigs.capture.files.Names;
import trigs.capture.formats.CloudFile;
import trigs.capture.formats.ColmapModel;
import trigs.capture.formats.OpenCvReader;
import trigs.capture.formats.Recording;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.math.Vec3;

/** Finds a capture's point clouds, and gives each keyframe's cloud its time in the clip. */
final class Clouds {
    private static final List<String> KEYFRAME_FOLDERS = List.of("dense_pcds", "pcds");

    /** A cloud, and the number of the footage's frame that the cloud shows. */
    private record Keyframe(CloudFile file, long frame) {}

    private record Timed(CloudFile file, double time, Vec3 origin) implements Capture.Points {
        @Override
        public PointCloud read() {
            return file.read(origin);
        }
    }

    private Clouds() {}

    /** The clouds whose frames lie within the clip. If there are none, the nearest cloud is taken for its background. */
    static List<Capture.Points> choose(
            CaptureFolder folder,
            Recording recording,
            CaptureSettings settings,
            Rig rig,
            Vec3 origin,
            Reporter reporter) {
        List<List<Keyframe>> sets = candidates(folder, recording, settings.points()).stream()
                .map(set ->
                        set.stream().filter(cloud -> !cloud.file().isEmpty()).toList())
                .toList();
        int first = settings.startFrame();
        int last = first + rig.frames() - 1;
        List<Keyframe> chosen = sets.stream()
                .map(set -> set.stream()
                        .filter(cloud -> cloud.frame() >= first && cloud.frame() <= last)
                        .toList())
                .filter(set -> !set.isEmpty())
                .findFirst()
                .orElseGet(() -> sets.stream()
                        .flatMap(List::stream)
                        .min(Comparator.comparingLong(cloud -> Math.max(first - cloud.frame(), cloud.frame() - last)))
                        .stream()
                        .toList());
        if (chosen.isEmpty()) {
            return List.of();
        }
        Keyframe sample = chosen.get(0);
        Path shown = chosen.size() == 1
                ? sample.file().path()
                : Folders.parent(sample.file().path());
        if (sample.frame() < first || sample.frame() > last) {
            reporter.warn(shown + ": shows frame " + sample.frame()
                    + ", outside the clip, so what moves is misplaced in it.");
        }
        if (sample.file().madeFromAllCameras() && !rig.heldOut().isEmpty()) {
            reporter.warn(shown + ": these points were made from all cameras, the held-out "
                    + Names.list(rig.heldOut().stream().map(Feed::name).toList())
                    + " included, which flatters the scores. 'points: none' in a scene file leaves them out.");
        }
        return chosen.stream()
                .<Capture.Points>map(cloud -> new Timed(
                        cloud.file(), (Math.max(first, Math.min(last, cloud.frame())) - first) / rig.fps(), origin))
                .toList();
    }

    /** The sets of clouds to choose from, the preferred set first. {@code named} is the scene key {@code points}. */
    private static List<List<Keyframe>> candidates(CaptureFolder folder, Recording recording, @Nullable String named) {
        if ("none".equalsIgnoreCase(named)) {
            return List.of();
        }
        boolean selfCap = recording.format().equals(OpenCvReader.SELFCAP);
        List<Path> supplied = folder.findAll(KEYFRAME_FOLDERS);
        // SelfCap numbers its clouds by the uncut footage, and the smallest number is the videos' frame 0.
        long zero = supplied.stream()
                .flatMap(set -> numbered(set).keySet().stream())
                .min(Long::compare)
                .orElse(0L);
        List<List<Keyframe>> sets = new ArrayList<>();
        supplied.forEach(set -> sets.add(keyframes(set, zero, selfCap)));
        Optional.ofNullable(recording.cloud())
                .or(() -> folder.find("points3d.ply", "points.ply", "points3D_multipleview.ply")
                        .map(path -> new CloudFile(path, false)))
                .ifPresent(cloud -> sets.add(List.of(new Keyframe(cloud, 0))));
        if (named == null) {
            return sets;
        }
        Path path = folder.find(Names.portable(named))
                .map(Path::normalize)
                .orElseThrow(() -> new InputException(
                        folder.root(),
                        "has no '" + named + "', which 'points' names. Correct the path, or write 'points: none'."));
        Optional<Path> single = Files.isDirectory(path) ? ColmapModel.file(path, "points3D") : Optional.of(path);
        if (single.isPresent()) {
            // If the named file is one of the capture's own clouds, it keeps its frame and its madeFromAllCameras.
            return List.of(List.of(sets.stream()
                    .flatMap(List::stream)
                    .filter(own -> own.file().path().normalize().equals(single.get()))
                    .findFirst()
                    .orElse(new Keyframe(new CloudFile(single.get(), false), 0))));
        }
        List<Keyframe> set = supplied.contains(path) ? sets.get(supplied.indexOf(path)) : keyframes(path, 0, false);
        if (set.isEmpty()) {
            throw new InputException(path, "holds no point clouds. Name each by its frame, as in 000010.ply.");
        }
        return List.of(set);
    }

    private static List<Keyframe> keyframes(Path folder, long zero, boolean madeFromAllCameras) {
        return numbered(folder).entrySet().stream()
                .map(entry -> new Keyframe(new CloudFile(entry.getValue(), madeFromAllCameras), entry.getKey() - zero))
                .toList();
    }

    /** The clouds in a folder, by the frame number in each name. A cloud is a file, or a folder with a COLMAP model. */
    private static Map<Long, Path> numbered(Path folder) {
        Map<Path, Path> byEntry = new LinkedHashMap<>();
        for (Path entry : Folders.list(folder)) {
            Optional<Path> cloud = Files.isDirectory(entry)
                    ? Stream.of("sparse/0", "sparse", ".")
                            .flatMap(model -> ColmapModel.file(entry.resolve(model), "points3D").stream())
                            .findFirst()
                    : Optional.of(entry).filter(file -> Names.of(file).matches("(?i).*\\.ply|points.*\\.npy"));
            cloud.ifPresent(file -> byEntry.put(entry, file));
        }
        long[] numbers = Names.frameNumbers(List.copyOf(byEntry.keySet()));
        List<Path> files = List.copyOf(byEntry.values());
        Map<Long, Path> clouds = new TreeMap<>();
        for (int i = 0; i < numbers.length; i++) {
            if (numbers[i] >= 0) {
                clouds.putIfAbsent(numbers[i], files.get(i));
            }
        }
        return clouds;
    }
}
