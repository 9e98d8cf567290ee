package trigs.capture.files;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import trigs.api.Internal;
import trigs.io.InputException;
import trigs.io.Reporter;

/** The footage of each camera, as one {@link PicturePattern} finds it. */
@Internal
public final class RigFootage {
    /** Of two videos with one name, the one in a usual container is taken as a readable copy of the other. */
    private static final String USUAL_VIDEO = "(?is).*\\.(mp4|m4v|mov|mkv|webm|avi|mxf)";

    private final PicturePattern pattern;
    private final Map<String, List<Path>> files;
    private final Map<String, FrameSource> footage = new LinkedHashMap<>();

    RigFootage(PicturePattern pattern, Map<String, List<Path>> files) {
        this.pattern = pattern;
        this.files = files;
    }

    public PicturePattern pattern() {
        return pattern;
    }

    /** The cameras' names, in natural order. */
    public Set<String> cameras() {
        return files.keySet();
    }

    /** Refuses a camera that has two videos, or two photos. */
    public FrameSource of(String camera) {
        return footage.computeIfAbsent(camera, this::choose);
    }

    /** Names the pictures that lie among these cameras' frames and are not used. */
    public void reportLeftOut(Iterable<String> cameras, Reporter reporter) {
        for (String camera : cameras) {
            if (of(camera) instanceof FrameSource.Pictures frames
                    && frames.frames() < files(camera).size()) {
                List<Path> others = new ArrayList<>(files(camera));
                others.removeAll(Set.copyOf(frames.pictures()));
                reporter.note(
                        Folders.parent(others.get(0)) + ": "
                                + Names.list(others.stream().map(Names::of).toList())
                                + " and their like in other cameras are not taken as frames. 'pictures:' in a scene file chooses.");
                return;
            }
        }
    }

    /** All of a camera's files that match the pattern, including any that are not frames. */
    List<Path> files(String camera) {
        return files.getOrDefault(camera, List.of());
    }

    private FrameSource choose(String camera) {
        List<Path> all = files(camera);
        return switch (pattern.kind()) {
            case VIDEO ->
                new FrameSource.Video(only(
                        FrameFiles.preferring(all, file -> Names.of(file).matches(USUAL_VIDEO)), "videos", camera));
            case PHOTO -> FrameSource.Pictures.photo(only(FrameFiles.select(all), "photos", camera));
            case FRAMES -> new FrameSource.Pictures(FrameFiles.select(all), false);
        };
    }

    private static Path only(List<Path> files, String kind, String camera) {
        if (files.size() > 1) {
            throw new InputException(
                    files.get(1),
                    "and " + Names.of(files.get(0)) + " are both " + kind + " of camera " + camera
                            + ". Move one away.");
        }
        return files.get(0);
    }
}
