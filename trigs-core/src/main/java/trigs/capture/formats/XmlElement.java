package trigs.capture.formats;

import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;
import trigs.io.InputException;
import trigs.io.TextFiles;

/** An element of an XML file. */
record XmlElement(Element element) {
    /** The root. A DOCTYPE is refused, so no entity can be declared, and no other file or address is ever opened. */
    static XmlElement read(Path file) {
        try {
            DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultInstance();
            factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
            factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
            factory.setAttribute("jdk.xml.maxElementDepth", "64");
            DocumentBuilder builder = factory.newDocumentBuilder();
            // The parser's own handler would also print each fault.
            builder.setErrorHandler(new DefaultHandler());
            return new XmlElement(builder.parse(new InputSource(
                            new StringReader(TextFiles.read(file).stripLeading())))
                    .getDocumentElement());
        } catch (SAXException fault) {
            String cause = String.valueOf(fault.getMessage());
            String line = fault instanceof SAXParseException at ? " at line " + at.getLineNumber() : "";
            throw new InputException(
                    file,
                    cause.contains("DOCTYPE")
                            ? "has a DOCTYPE, whose entities are not read. Remove it, or export the file again."
                            : "is not valid XML" + line + ": " + cause + " Correct it or export it again.",
                    fault);
        } catch (IOException fault) {
            throw InputException.unreadable(file, fault);
        } catch (ParserConfigurationException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    List<XmlElement> children(String tag) {
        List<XmlElement> children = new ArrayList<>();
        for (Node node = element.getFirstChild(); node != null; node = node.getNextSibling()) {
            if (node instanceof Element child && child.getTagName().equals(tag)) {
                children.add(new XmlElement(child));
            }
        }
        return children;
    }

    Optional<XmlElement> child(String tag) {
        return children(tag).stream().findFirst();
    }

    /** The elements of a list, such as each sensor in sensors. */
    List<XmlElement> items(String list, String tag) {
        return child(list).map(items -> items.children(tag)).orElse(List.of());
    }

    /** Empty where there is none. */
    String attribute(String name) {
        return element.getAttribute(name).strip();
    }

    String text() {
        return element.getTextContent().replace('\u00a0', ' ').strip();
    }
}
