import java.nio.file.Files;
import java.nio.file.Paths;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.namenode.NameNode;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.mapreduce.v2.hs.JobHistoryServer;
import org.apache.hadoop.metrics2.lib.DefaultMetricsSystem;
import org.apache.hadoop.service.Service;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.server.nodemanager.NodeManager;
import org.apache.hadoop.yarn.server.resourcemanager.ResourceManager;

/**
 * Hadoop's five daemons in one JVM, which starts faster than five. Tasks still get processes of
 * their own. Creates the file args[0] once jobs can run.
 */
public final class Cluster {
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
    ResourceManager resources = start(new ResourceManager());
    start(new NodeManager());
    start(new JobHistoryServer());

    while (!data.isDatanodeFullyStarted(true) || resources.getRMContext().getRMNodes().isEmpty()) {
      Thread.sleep(50);
    }
    FileSystem hdfs = FileSystem.newInstance(new Configuration());
    hdfs.mkdirs(hdfs.getHomeDirectory());
  }

  private static <T extends Service> T start(T daemon) {
    daemon.init(new YarnConfiguration(new JobConf()));
    daemon.start();
    return daemon;
  }
}
