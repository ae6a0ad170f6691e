import java.io.*;
import java.nio.charset.StandardCharsets;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;

/**
 * Reads any number of files in one JVM, each only as far as block_reader.py asks.
 *
 * <p>Requests and replies are a length in four bytes, and then that many bytes. A request is a URI, for that
 * file's first block, or empty, for the next block. A reply is the block, which is empty at the file's end. A
 * negative length brings the cause of a failure instead.
 */
public class BlockReader {
    public static void main(String[] arguments) throws IOException {
        DataInputStream requests = new DataInputStream(System.in);
        DataOutputStream replies = new DataOutputStream(System.out);
        System.setOut(System.err);
        replies.writeBytes("\n" + arguments[0] + "\n"); // ends whatever the JVM printed as it started
        replies.flush();

        Configuration conf = new Configuration();
        byte[] block = new byte[1 << 19];
        InputStream file = null;
        while (true) {
            byte[] uri = new byte[requests.readInt()];
            requests.readFully(uri);
            try {
                if (uri.length > 0) {
                    if (file != null) file.close();
                    Path path = new Path(new String(uri, StandardCharsets.UTF_8));
                    file = path.getFileSystem(conf).open(path);
                }
                int size = 0, more;
                while (size < block.length && (more = file.read(block, size, block.length - size)) > 0) {
                    size += more;
                }
                replies.writeInt(size);
                replies.write(block, 0, size);
            } catch (IOException | RuntimeException error) {
                byte[] cause = error.toString().getBytes(StandardCharsets.UTF_8);
                replies.writeInt(-cause.length);
                replies.write(cause);
            }
            replies.flush();
        }
    }
}
