package trigs.eval;

import trigs.capture.Capture;
import trigs.image.Image;
import trigs.image.Picture;

/** One camera's true pictures, and a method's renders of them. */
interface PicturePairs {
    String camera();

    int frames();

    /** Runs the scoring of these pictures. Pictures from files name a file if they do not fit the heap. */
    default void scoring(Runnable work) {
        work.run();
    }

    /** The true frames from the first on. It may be asked for more than once. */
    Capture.Frames truth();

    /** A frame's render, of the size of {@code truth}. It is valid until the next call. */
    Image render(int frame, Picture truth);
}
