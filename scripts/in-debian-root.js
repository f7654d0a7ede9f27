// Runs any command, or else a shell, in the Debian 13 root of `npm run test:current-tex`.
import { ensureDebianRoot, runInDebianRoot } from "./debian-root.js";

await ensureDebianRoot();
runInDebianRoot(process.argv.length > 2 ? process.argv.slice(2) : ["bash"], process.cwd());
