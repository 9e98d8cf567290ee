package trigs.viewer;

import java.awt.image.BufferedImage;
import java.awt.image.DataBufferInt;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageWriteParam;
import javax.imageio.ImageWriter;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;
import trigs.image.Picture;

/** The encoding in which a frame is sent to the page. */
enum FrameFormat {
    /** Small and quick, for a view in motion. */
    JPEG("image/jpeg", 0.88f),
    /** Lossless, for a view at rest. Here the quality only chooses a fast level of deflate. */
    PNG("image/png", 0.75f);

    private final String mediaType;
    private final float quality;

    FrameFormat(String mediaType, float quality) {
        this.mediaType = mediaType;
        this.quality = quality;
    }

    String mediaType() {
        return mediaType;
    }

    byte[] encode(Picture picture) {
        BufferedImage image = new BufferedImage(picture.width(), picture.height(), BufferedImage.TYPE_INT_RGB);
        int[] packed = ((DataBufferInt) image.getRaster().getDataBuffer()).getData();
        byte[] planes = picture.rgb();
        for (int i = 0; i < packed.length; i++) {
            packed[i] = (planes[i] & 0xff) << 16
                    | (planes[packed.length + i] & 0xff) << 8
                    | (planes[2 * packed.length + i] & 0xff);
        }
        ImageWriter writer = ImageIO.getImageWritersByMIMEType(mediaType).next();
        ImageWriteParam settings = writer.getDefaultWriteParam();
        settings.setCompressionMode(ImageWriteParam.MODE_EXPLICIT);
        settings.setCompressionQuality(quality);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ImageOutputStream out = new MemoryCacheImageOutputStream(bytes)) {
            writer.setOutput(out);
            writer.write(null, new IIOImage(image, null, null), settings);
        } catch (IOException fault) {
            throw new UncheckedIOException(fault);
        } finally {
            writer.dispose();
        }
        return bytes.toByteArray();
    }
}
