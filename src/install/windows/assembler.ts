// Just enough of an x86-64 assembler to call Windows' functions in turn and branch on their results.
// Every value passes through one register, the accumulator (rax). Variables are global.

/** A place in the program: a label in its code, data, or an imported function's slot. The linker sets its address. */
export interface Address {
  address?: number;
}

export interface Data extends Address {
  size: number;
  /** Without it, the data starts as zeros and takes no room in the file. */
  bytes?: Buffer;
}

/** A number, a place's address, a string as UTF-16, or the 64 bits that a place holds. */
export type Operand = number | string | Address | { contentsOf: Address };

const OPCODES = {
  "mov rax, imm32": [0x48, 0xc7, 0xc0],
  "mov rax, [rel32]": [0x48, 0x8b, 0x05],
  "lea rax, [rel32]": [0x48, 0x8d, 0x05],
  "mov [rel32], rax": [0x48, 0x89, 0x05],
  "movzx eax, word [rax]": [0x0f, 0xb7, 0x00],
  "add rax, imm32": [0x48, 0x05],
  "sub rsp, imm32": [0x48, 0x81, 0xec],
  "cmp eax, imm32": [0x3d],
  "je rel32": [0x0f, 0x84],
  "jne rel32": [0x0f, 0x85],
  "jmp rel32": [0xe9],
  "mov rcx, rax": [0x48, 0x89, 0xc1],
  "mov rdx, rax": [0x48, 0x89, 0xc2],
  "mov r8, rax": [0x49, 0x89, 0xc0],
  "mov r9, rax": [0x49, 0x89, 0xc1],
  "mov [rsp + imm32], rax": [0x48, 0x89, 0x84, 0x24],
  "call [rel32]": [0xff, 0x15],
  ret: [0xc3],
};

/** Windows passes the first four arguments in these registers, and the others on the stack. */
const TO_REGISTER = ["mov rcx, rax", "mov rdx, rax", "mov r8, rax", "mov r9, rax"] as const;
/** Room for ten arguments, and for keeping the stack aligned to 16 bytes. */
const FRAME_BYTES = 88;

export class Assembler {
  readonly data: Data[] = [];
  /** For each library, its functions' slots. */
  readonly imports = new Map<string, Map<string, Address>>();
  private readonly code: number[] = [];
  private readonly labels = new Map<Address, number>();
  private readonly references: [offset: number, target: Address][] = [];

  constructor() {
    this.emit("sub rsp, imm32", FRAME_BYTES);
  }

  get codeSize(): number {
    return this.code.length;
  }

  private emit(instruction: keyof typeof OPCODES, operand?: number | Address): void {
    this.code.push(...OPCODES[instruction]);
    if (operand === undefined) return;
    if (typeof operand !== "number") this.references.push([this.code.length, operand]);
    const value = typeof operand === "number" ? operand : 0;
    this.code.push(...[0, 8, 16, 24].map((shift) => (value >> shift) & 0xff));
  }

  variable(content: number | Buffer = 8): Data {
    const data = typeof content === "number" ? { size: content } : { size: content.length, bytes: content };
    this.data.push(data);
    return data;
  }

  /** Puts a label, which earlier jumps may have named, at the next instruction. */
  label(place: Address = {}): Address {
    this.labels.set(place, this.code.length);
    return place;
  }

  load(operand: Operand): this {
    if (typeof operand === "string") return this.load(this.variable(Buffer.from(`${operand}\0`, "utf16le")));
    if (typeof operand === "number") this.emit("mov rax, imm32", operand);
    else if ("contentsOf" in operand) this.emit("mov rax, [rel32]", operand.contentsOf);
    else this.emit("lea rax, [rel32]", operand);
    return this;
  }

  /** Loads the UTF-16 unit at which a variable points. */
  loadCharacter(pointer: Address): this {
    this.load({ contentsOf: pointer }).emit("movzx eax, word [rax]");
    return this;
  }

  add(amount: number): this {
    this.emit("add rax, imm32", amount);
    return this;
  }

  store(variable: Address): this {
    this.emit("mov [rel32], rax", variable);
    return this;
  }

  jump(label: Address): void {
    this.emit("jmp rel32", label);
  }

  /** Compares the low 32 bits, which are all that most of Windows' functions set. */
  jumpIf(value: number, label: Address): this {
    this.emit("cmp eax, imm32", value);
    this.emit("je rel32", label);
    return this;
  }

  jumpUnless(value: number, label: Address): this {
    this.emit("cmp eax, imm32", value);
    this.emit("jne rel32", label);
    return this;
  }

  /** Ends a callback. */
  returnValue(value: number): void {
    this.load(value).emit("ret");
  }

  /** Gives a function that emits calls into the library. A call's result is in the accumulator. */
  library(file: string): (name: string, ...args: Operand[]) => this {
    const slots = new Map<string, Address>();
    this.imports.set(file, slots);
    return (name, ...args) => {
      for (const [index, argument] of args.entries()) {
        const toRegister = TO_REGISTER[index];
        this.load(argument);
        if (toRegister) this.emit(toRegister);
        else this.emit("mov [rsp + imm32], rax", 8 * index);
      }
      if (!slots.has(name)) slots.set(name, {});
      this.emit("call [rel32]", slots.get(name));
      return this;
    };
  }

  /** The machine code, once the data and the slots have their addresses. It runs wherever Windows loads it. */
  codeAt(start: number): Buffer {
    const code = Buffer.from(this.code);
    for (const [label, offset] of this.labels) label.address = start + offset;
    for (const [offset, { address }] of this.references) {
      if (address === undefined) throw new Error("a label is used but never placed");
      code.writeInt32LE(address - (start + offset + 4), offset);
    }
    return code;
  }
}
