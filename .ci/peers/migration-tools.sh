# The programs behind `migrations: { tool: … }`, each with only its PostgreSQL driver.
export GOBIN=$PEERS/bin CGO_ENABLED=0
goose_tags=no_azuresql,no_clickhouse,no_libsql,no_mssql,no_mysql,no_sqlite3,no_vertica,no_ydb
[[ -x $GOBIN/goose ]] || go install -tags "$goose_tags" github.com/pressly/goose/v3/cmd/goose@v3.30.2
[[ -x $GOBIN/tern ]] || go install github.com/jackc/tern/v2@v2.3.4
[[ -x $GOBIN/migrate ]] || go install -tags postgres github.com/golang-migrate/migrate/v4/cmd/migrate@v4.20.1
