# better-sqlite3, for a Node without node:sqlite. It is no development dependency, since its install script downloads a
# binary or Node's headers. Here it is compiled, without optimisation to save time, against the headers that Node has.
home=$PEERS/better-sqlite3
(cd "$home" && node -e 'require("better-sqlite3")(":memory:")') 2>/dev/null && exit 0
rm -rf "$home" && mkdir -p "$home" && cd "$home"
echo '{}' >package.json
npm install --silent --ignore-scripts better-sqlite3@12.6.2
node_home=$(node -p 'path.resolve(process.execPath, "../..")')
CFLAGS=-O0 CXXFLAGS=-O0 npm explore better-sqlite3 -- node-gyp rebuild --release --silent --nodedir="$node_home" >/dev/null
