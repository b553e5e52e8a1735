# FerretDB, which speaks MongoDB's protocol, on SQLite. It takes mongod's flags, so that tests can give it as `binary`.
[[ -x $PEERS/bin/ferretdb-mongod ]] && exit 0
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
cat >main.go <<'GO'
package main

import (
	"context"
	"flag"
	"log"
	"log/slog"
	"net"

	"github.com/FerretDB/FerretDB/ferretdb"
)

func main() {
	host := flag.String("bind_ip", "127.0.0.1", "")
	port := flag.String("port", "27017", "")
	folder := flag.String("dbpath", ".", "")
	flag.Bool("nounixsocket", true, "")
	flag.Parse()
	slog.SetLogLoggerLevel(slog.LevelError)
	server, err := ferretdb.New(&ferretdb.Config{
		Listener:  ferretdb.ListenerConfig{TCP: net.JoinHostPort(*host, *port)},
		Handler:   "sqlite",
		SQLiteURL: "file:" + *folder + "/?_pragma=synchronous(off)",
	})
	if err != nil {
		log.Fatal(err)
	}
	log.Fatal(server.Run(context.Background()))
}
GO
go mod init peer
go get github.com/FerretDB/FerretDB/ferretdb@v1.24.2
CGO_ENABLED=0 nice go build -tags ferretdb_no_postgresql -o "$PEERS/bin/ferretdb-mongod" .
