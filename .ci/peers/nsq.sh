# nsqd, which Debian does not package. Its go.mod rules out `go install`, so it is built as a dependency.
[[ -x $PEERS/bin/nsqd ]] && exit 0
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
go mod init peer
go mod edit -replace github.com/judwhite/go-svc=github.com/mreiferson/go-svc@v1.2.2-0.20210815184239-7a96e00010f6
go get github.com/nsqio/nsq/apps/nsqd@v1.3.0
CGO_ENABLED=0 go build -o "$PEERS/bin/nsqd" github.com/nsqio/nsq/apps/nsqd
