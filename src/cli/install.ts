import type { CommandModule } from "yargs";
import { examine } from "../install/health.ts";
import { installShims } from "../install/install.ts";
import { addToProfile } from "./profile.ts";
import { shells } from "./shells.ts";
import { chosenShims, type ProfileOptions, profileOptions, type ShimOptions, shimOptions } from "./shim-options.ts";
import { say } from "./usage.ts";

export const install: CommandModule<object, ShimOptions & ProfileOptions> = {
  command: "install",
  describe: "Write shims named pdflatex, xelatex and so on",
  builder: (parser) =>
    profileOptions(shimOptions(parser), "Add the PATH line to your shell's profile")
      .example("$0 install", "Write the shims, and print the line that puts them on PATH")
      .example("$0 install --edit-profile", "Also add that line to your shell's profile")
      .example("$0 install --names pdflatex,xelatex", "Leave the other engines alone"),
  handler(options) {
    const { folder, names } = chosenShims(options);
    installShims(folder, names);
    say(`Installed in ${folder}: ${names.join(", ")}\n`);

    const shell = shells[options.shell];
    const line = shell.pathLine(folder);
    if (options.editProfile) {
      const profile = shell.profile();
      say(
        `${addToProfile(profile, line) ? "Added this line to" : "This line is already in"} ${profile}:\n\n  ${line}\n`,
      );
      say("Open a new terminal, or run the line in this one. Then `ejstex doctor` checks the result.");
    } else if (names.every((name) => examine(name, folder, process.env).state === "ready")) {
      say("The shims are already ahead of TeX on PATH.");
    } else {
      say(`Put them ahead of TeX on PATH with this line for ${options.shell}:\n\n  ${line}\n`);
      say("To keep it, add it to the end of your shell's profile, or run this command again with --edit-profile.");
      say("Then `ejstex doctor` checks the result.");
    }
  },
};
