package trigs.capture.formats;

import trigs.api.Internal;
import trigs.capture.ReaderOptions;
import trigs.capture.files.CaptureFolder;
import trigs.capture.files.PictureFinder;
import trigs.io.Reporter;

/** The capture's folder, its pictures and the user's options, which every format's reader is given. */
@Internal
public record ReaderContext(CaptureFolder folder, PictureFinder pictures, ReaderOptions options, Reporter reporter) {
    public ReaderContext with(ReaderOptions newOptions, Reporter newReporter) {
        return new ReaderContext(folder, pictures, newOptions, newReporter);
    }
}
