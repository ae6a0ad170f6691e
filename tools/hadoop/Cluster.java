import java.nio.file.Files;
import java.nio.file.Paths;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.namenode.NameNode;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.mapreduce.v2.hs.JobHistoryServer;
import org.apache.hadoop.metrics2.lib.DefaultMetricsSystem;
import org.apache.hadoop.service.Service;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.server.resourcemanager.ResourceManager;

/**
 * HDFS, the ResourceManager and the history server in one JVM, which starts faster than four. Each
 * NodeManager has a process of its own. Creates the file args[0] once these daemons are ready.
 */
public final class Cluster {
  // Every user's jobs write in these.
  private static final String[] SHARED_FOLDERS = {
    "/tmp", "/tmp/hadoop-yarn", "/tmp/hadoop-yarn/staging", "/tmp/hadoop-yarn/staging/history",
  };

  public static void main(String[] args) {
    try {
      start();
      Files.createFile(Paths.get(args[0]));
    } catch (Throwable failure) {
      // The daemons already up would keep a broken cluster alive.
      failure.printStackTrace();
      Runtime.getRuntime().halt(1);
    }
  }

  private static void start() throws Exception {
    // Lets the daemons register metrics under the same names.
    DefaultMetricsSystem.setMiniClusterMode(true);

    NameNode.format(new HdfsConfiguration());
    NameNode.createNameNode(new String[0], new HdfsConfiguration());
    DataNode data = DataNode.createDataNode(new String[0], new HdfsConfiguration());
    start(new ResourceManager());
    start(new JobHistoryServer());

    while (!data.isDatanodeFullyStarted(true)) {
      Thread.sleep(50);
    }
    FileSystem hdfs = FileSystem.newInstance(new Configuration());
    hdfs.mkdirs(hdfs.getHomeDirectory());
    for (String folder : SHARED_FOLDERS) {
      hdfs.setPermission(new Path(folder), new FsPermission((short) 01777));
    }
  }

  private static void start(Service daemon) {
    daemon.init(new YarnConfiguration(new JobConf()));
    daemon.start();
  }
}
