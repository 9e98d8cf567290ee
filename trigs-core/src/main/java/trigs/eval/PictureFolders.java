package trigs.eval;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import trigs.capture.Capture;
import trigs.image.Image;
import trigs.image.Picture;
import trigs.image.PictureFiles;
import trigs.io.Heap;
import trigs.io.InputException;

/**
 * A folder of renders matched with a folder of true pictures. Names match whatever their extensions and leading zeros,
 * and each subfolder is a camera.
 */
public final class PictureFolders {
    private static final Pattern NUMBER = Pattern.compile("\\d+");

    private final List<PicturePairs> clips;

    /** Refuses a picture with no partner, since the score of some pictures would pass for the score of all. */
    public PictureFolders(Path renders, Path truth) {
        Map<String, Path> rendered = index(renders);
        Map<String, Path> expected = index(truth);
        requirePartners(rendered, expected, "true picture", truth);
        requirePartners(expected, rendered, "render", renders);
        Map<String, FilePairs> cameras = new LinkedHashMap<>();
        expected.forEach((key, file) -> {
            Path folder = truth.relativize(file).getParent();
            String camera = folder == null
                    ? Objects.toString(truth.getFileName(), ".")
                    : folder.toString().replace('\\', '/');
            FilePairs clip =
                    cameras.computeIfAbsent(camera, name -> new FilePairs(name, new ArrayList<>(), new ArrayList<>()));
            clip.renders().add(Objects.requireNonNull(rendered.get(key)));
            clip.truths().add(file);
        });
        clips = List.copyOf(cameras.values());
    }

    /** The length of the longest camera's clip. */
    public int frames() {
        return clips.stream().mapToInt(PicturePairs::frames).max().orElse(0);
    }

    List<PicturePairs> clips() {
        return clips;
    }

    private static void requirePartners(Map<String, Path> files, Map<String, Path> partners, String kind, Path folder) {
        List<Path> unmatched = files.entrySet().stream()
                .filter(entry -> !partners.containsKey(entry.getKey()))
                .map(Map.Entry::getValue)
                .toList();
        if (!unmatched.isEmpty()) {
            String others = unmatched.size() == 1 ? "" : ", nor have " + (unmatched.size() - 1) + " more";
            throw new InputException(
                    unmatched.get(0),
                    "has no " + kind + " of its name in " + folder + others + ". Give both folders the same pictures.");
        }
    }

    /** The pictures under a folder, in an order that puts frame 9 before frame 10. */
    private static Map<String, Path> index(Path folder) {
        if (!Files.isDirectory(folder)) {
            throw new InputException(folder, "is not a folder. --renders and --truth take folders of pictures.");
        }
        Map<String, Path> pictures = new TreeMap<>();
        try (Stream<Path> files = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
            List<Path> found = files.filter(file -> PictureFiles.isPicture(file) && !Files.isDirectory(file))
                    .toList();
            boolean onlyExr = found.stream().allMatch(PictureFiles::isExr);
            found.stream().filter(file -> onlyExr || !PictureFiles.isExr(file)).forEach(file -> {
                String name = folder.relativize(file).toString().replace('\\', '/');
                boolean hidden = name.startsWith(".") || name.contains("/.");
                Path duplicate = hidden ? null : pictures.put(key(name), file);
                if (duplicate != null) {
                    throw new InputException(file, "is the same frame as " + duplicate + ". Remove one of them.");
                }
            });
        } catch (IOException fault) {
            throw InputException.unreadable(folder, fault);
        } catch (UncheckedIOException fault) {
            throw InputException.unreadable(folder, new IOException(fault.getMessage(), fault));
        }
        if (pictures.isEmpty()) {
            throw new InputException(
                    folder, "holds no PNG, JPEG, TIFF, WebP, BMP or EXR picture. Give the folder of the frames.");
        }
        return pictures;
    }

    private static String key(String name) {
        return NUMBER.matcher(name.substring(0, name.lastIndexOf('.')))
                .replaceAll(number -> "0".repeat(Math.max(0, 24 - number.group().length())) + number.group());
    }

    private record FilePairs(String camera, List<Path> renders, List<Path> truths) implements PicturePairs {
        @Override
        public int frames() {
            return truths.size();
        }

        @Override
        public void scoring(Runnable work) {
            Heap.reading(truths.get(0), () -> {
                work.run();
                return this;
            });
        }

        @Override
        public Capture.Frames truth() {
            Iterator<Path> files = truths.iterator();
            return new Capture.Frames() {
                @Override
                public Picture next() {
                    return PictureFiles.read(files.next());
                }

                @Override
                public void skip() {
                    files.next();
                }

                @Override
                public void close() {}
            };
        }

        @Override
        public Image render(int frame, Picture truth) {
            Picture render = PictureFiles.read(renders.get(frame));
            if (render.width() != truth.width() || render.height() != truth.height()) {
                throw new InputException(
                        renders.get(frame),
                        "is " + render.width() + "x" + render.height() + " but " + truths.get(frame) + " is "
                                + truth.width() + "x" + truth.height() + ". Render at the size of the truth.");
            }
            return Image.of(render);
        }
    }
}
