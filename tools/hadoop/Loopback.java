import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Four Hadoop classes listen on every interface and have no setting to stop it. This writes copies
 * that listen on loopback into the folder args[0], to go ahead of the originals on the class path.
 */
public final class Loopback extends ClassVisitor {
  private static final String[] CLASSES = {
    "org/apache/hadoop/mapreduce/v2/app/client/MRClientService", // application master's RPC
    "org/apache/hadoop/yarn/webapp/WebApps$Builder", // its web pages
    "org/apache/hadoop/mapred/TaskAttemptListenerImpl", // task umbilical
    "org/apache/hadoop/mapred/ShuffleHandler",
  };
  private static final String HOST = "127.0.0.1";

  private boolean changed;

  private Loopback(ClassWriter writer) {
    super(Opcodes.ASM9, writer);
  }

  @Override
  public MethodVisitor visitMethod(
      int access, String name, String type, String signature, String[] thrown) {
    return new MethodVisitor(api, super.visitMethod(access, name, type, signature, thrown)) {
      @Override
      public void visitLdcInsn(Object constant) {
        boolean wildcard = "0.0.0.0".equals(constant);
        changed |= wildcard;
        super.visitLdcInsn(wildcard ? HOST : constant);
      }

      @Override
      public void visitMethodInsn(int op, String owner, String method, String args, boolean itf) {
        // new InetSocketAddress(port) becomes new InetSocketAddress(HOST, port).
        if ((owner + method + args).equals("java/net/InetSocketAddress<init>(I)V")) {
          super.visitLdcInsn(HOST);
          super.visitInsn(Opcodes.SWAP);
          args = "(Ljava/lang/String;I)V";
          changed = true;
        }
        super.visitMethodInsn(op, owner, method, args, itf);
      }
    };
  }

  public static void main(String[] args) throws IOException {
    for (String name : CLASSES) {
      ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
      Loopback rewriter = new Loopback(writer);
      try (InputStream original = ClassLoader.getSystemResourceAsStream(name + ".class")) {
        new ClassReader(original).accept(rewriter, 0);
      }
      if (!rewriter.changed) {
        throw new IllegalStateException(name + " has changed: see how it now picks its address");
      }
      Path copy = Paths.get(args[0], name + ".class");
      Files.createDirectories(copy.getParent());
      Files.write(copy, writer.toByteArray());
    }
  }
}
