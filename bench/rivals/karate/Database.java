import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.Statement;
import java.util.HashMap;
import java.util.Map;

/** Karate reaches SQL through a Java helper. This one keeps a single connection for the whole run. */
public class Database {
  private static final Connection connection;
  private static final String reset;

  static {
    try {
      connection = DriverManager.getConnection(System.getProperty("database.url"));
      Object tables = row("select string_agg(tablename, ',') as names from pg_tables where schemaname = 'public'").get("names");
      reset = "truncate " + tables + " restart identity;" + Files.readString(Path.of(System.getProperty("database.seed")));
    } catch (Exception error) {
      throw new IllegalStateException(error);
    }
  }

  public static void truncateAndReload() throws Exception {
    try (Statement statement = connection.createStatement()) {
      statement.execute(reset);
    }
  }

  public static Map<String, Object> row(String query) throws Exception {
    try (Statement statement = connection.createStatement(); ResultSet found = statement.executeQuery(query)) {
      Map<String, Object> row = new HashMap<>();
      if (!found.next()) return row;
      for (int column = 1; column <= found.getMetaData().getColumnCount(); column++) {
        row.put(found.getMetaData().getColumnLabel(column), found.getObject(column));
      }
      return row;
    }
  }
}
