package trigs.io;

import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Some files and everything in some folders, known under any name or link. They are listed at the first question. */
final class InputFiles {
    /** Deeper than any capture's folders. It bounds the walk where a capture lies at the top of a large tree. */
    private static final int MAX_DEPTH = 6;

    private final Supplier<? extends Collection<Path>> roots;
    private @Nullable Map<Object, Path> byIdentity;

    InputFiles(Supplier<? extends Collection<Path>> roots) {
        this.roots = roots;
    }

    /** The name under which an existing file is among these. */
    Optional<Path> nameOf(Path file) throws IOException {
        if (byIdentity == null) {
            byIdentity = list();
        }
        return Optional.ofNullable(
                byIdentity.get(identity(file, Files.readAttributes(file, BasicFileAttributes.class))));
    }

    private Map<Object, Path> list() throws IOException {
        Map<Object, Path> files = new HashMap<>();
        Set<Object> folders = new HashSet<>();
        SimpleFileVisitor<Path> visitor = new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes attributes) throws IOException {
                return folders.add(identity(folder, attributes))
                        ? FileVisitResult.CONTINUE
                        : FileVisitResult.SKIP_SUBTREE;
            }

            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) throws IOException {
                if (attributes.isRegularFile()) {
                    files.putIfAbsent(identity(file, attributes), file);
                }
                return FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFileFailed(Path file, IOException absentOrForbidden) {
                return FileVisitResult.CONTINUE;
            }
        };
        for (Path root : roots.get()) {
            Files.walkFileTree(root, Set.of(FileVisitOption.FOLLOW_LINKS), MAX_DEPTH, visitor);
        }
        return files;
    }

    private static Object identity(Path file, BasicFileAttributes attributes) throws IOException {
        return attributes.fileKey() != null ? attributes.fileKey() : file.toRealPath();
    }
}
