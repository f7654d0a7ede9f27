import type { CommandModule } from "yargs";
import { SHIM_NAMES } from "../engine/names.ts";
import { uninstallShims } from "../install/install.ts";
import { removeFromProfile } from "./profile.ts";
import { shells } from "./shells.ts";
import { chosenShims, type ProfileOptions, profileOptions, type ShimOptions, shimOptions } from "./shim-options.ts";
import { say } from "./usage.ts";

export const uninstall: CommandModule<object, ShimOptions & ProfileOptions> = {
  command: "uninstall",
  describe: "Remove the shims, and nothing else",
  builder: (parser) =>
    profileOptions(shimOptions(parser), "Take the line that `install` added out of your shell's profile")
      .example("$0 uninstall --edit-profile", "Remove the shims and their PATH line")
      .example("$0 uninstall --names tex,etex", "Remove two shims"),
  handler(options) {
    const { folder, names } = chosenShims(options, SHIM_NAMES);
    const removed = uninstallShims(folder, names);
    say(removed.length > 0 ? `Removed from ${folder}: ${removed.join(", ")}` : `No shims in ${folder}`);
    if (!options.editProfile) return;
    const shell = shells[options.shell];
    const profile = shell.profile();
    const changed = removeFromProfile(profile, shell.pathLine(folder));
    say(changed ? `Removed the PATH line from ${profile}` : `No line of ours for that folder in ${profile}`);
  },
};
