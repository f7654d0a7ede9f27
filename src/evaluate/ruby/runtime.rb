# The evaluator for Ruby. Its frames are those of protocol.ts, but process.ts translates what is in them:
# a request is a Ruby array, so that no JSON library is loaded before the document picks its own.
module Ejstex
  # Pairs of an offset in `_buf` and the site whose output starts there.
  MARKS = []
  # The sites that no longer look for input commands.
  QUIET = []
  # Below this size, output is searched again rather than sent.
  SMALL = 2048
  SCOPE = TOPLEVEL_BINDING
  LIBRARY = $LOAD_PATH.map { |folder| File.join(folder, "") }

  # Tells of the files that the document reads.
  module Files
    @seen = {}

    class << self
      attr_accessor :muted

      # What the code wrote itself is no source of the document.
      def note(name, mode = nil)
        return if muted || !(name.is_a?(String) || (name.respond_to?(:to_path) && !name.is_a?(IO)))
        file = File.absolute_path(name)
        return if @seen[file] || File.path(name).start_with?("|")
        @seen[file] = true
        mode = mode[:mode] if mode.is_a?(Hash)
        writes = mode.is_a?(Integer) ? mode & (File::WRONLY | File::RDWR) != 0 : mode.to_s.match?(/\A[wa]/)
        Ejstex.reply(type: "read", file: file) unless writes || foreign?(file)
      end

      def foreign?(file)
        gems = Object.autoload?(:Gem) || !defined?(Gem.path) ? [] : Gem.path + [Gem.default_dir]
        file.start_with?("/dev/", "/proc/", "/sys/", *LIBRARY, *gems.map { |folder| File.join(folder, "") })
      end

      def note_required
        $LOADED_FEATURES.each { |file| note(file) if file.include?("/") }
      end

      # A module whose methods show their arguments to the block, and then do as before.
      def spy(*names, &look)
        Module.new do
          names.each do |name|
            define_method(name) do |*arguments, &block|
              look.call(*arguments)
              super(*arguments, &block)
            end
            ruby2_keywords(name) if respond_to?(:ruby2_keywords, true)
            private(name) if %i[open load require gem].include?(name)
          end
        end
      end

      def watch
        IO.singleton_class.prepend(spy(:read, :binread, :readlines, :foreach) { |name| note(name) })
        IO.singleton_class.prepend(spy(:write, :binwrite) { |name| note(name, "w") })
        File.prepend(spy(:initialize) { |name, mode| note(name, mode) })
        Object.include(spy(:open) { |name, mode| note(name, mode) unless name.to_s.include?("://") })
        Object.include(spy(:load) { |name| note(on_load_path(name)) })
        # RubyGems takes longer to start than most documents take to run, so it waits until one wants a library.
        Object.include(spy(:require, :gem) { Ejstex.load_gems })
      end

      def on_load_path(name)
        $LOAD_PATH.map { |folder| File.expand_path(name, folder) }.find { |file| File.file?(file) } || name
      end
    end
  end

  # A file is compiled before the chapters that it inputs have run, so Ruby takes their variables for methods.
  module LateVariables
    private def method_missing(name, *arguments)
      arguments.empty? && SCOPE.local_variables.include?(name) ? SCOPE.local_variable_get(name) : super
    end
  end

  class << self
    def start(channel)
      @channel = channel
      channel.sync = channel.close_on_exec = $stdout.sync = true
      Encoding.default_external = Encoding::UTF_8 if Encoding.default_external == Encoding::US_ASCII
      { Gem: "rubygems", RbConfig: "rbconfig", Monitor: "monitor" }.each { |name, file| Object.autoload(name, file) }
      process = Process.pid
      # Registered first, it runs after the document's own.
      at_exit { finish if Process.pid == process }
      guarded { prepare(*receive.drop(1)) }
      serve
    end

    # output.ts escapes what stands between these marks, with the function that JavaScript uses.
    def escape(text)
      "\0<#{text.include?("\0") ? text.scrub.delete("\0") : text}\0>"
    end

    # Pauses if the output may hold an input command, and gives false then.
    def quiet?(output, site, around)
      return true unless Thread.current[:ejstex] && @pause_at
      due = @eager || @pause_at.match?(output.b)
      return true unless due || output.bytesize > SMALL
      deliver(output)
      if due
        reply(type: "paused", site: site)
        request, pattern, @eager = serve(around)
        throw :ejstex_abandon unless request == "resume"
        @pause_at = Regexp.new(pattern.b)
        SCOPE.local_variable_set(:_buf, output)
      end
      MARKS << 0 << site
      !due
    end

    def load_gems
      return if @has_gems
      @has_gems = Files.muted = true
      require "rubygems" if Object.autoload?(:Gem)
    ensure
      Files.muted = false
    end

    def reply(message, text = "", marks = "")
      json = json_of(message)
      @channel.write([json.bytesize, text.bytesize, marks.bytesize].pack("V3"), json, text, marks)
    end

    private

    def receive
      header = @channel.read(12) or exit!
      skipped, size = header.unpack("V2")
      @channel.read(skipped)
      eval(@channel.read(size).force_encoding(Encoding::UTF_8))
    end

    def json_of(value)
      case value
      when Hash then "{#{value.map { |key, item| "\"#{key}\":#{json_of(item)}" }.join(",")}}"
      when Array then "[#{value.map { |item| json_of(item) }.join(",")}]"
      when String then "\"#{value.b.gsub(/["\\\0-\x1f]/n) { |byte| format("\\u%04x", byte.ord) }}\""
      else value.nil? ? "null" : value.to_s
      end
    end

    def prepare(folder, vars, preload, timeout, syntax_helper)
      @syntax_helper = syntax_helper
      $LOAD_PATH.unshift(folder)
      { "vars" => vars }.merge(vars).each do |name, value|
        SCOPE.local_variable_set(name, value) if name.match?(/\A(?![[:upper:]\d])[[:word:]]+\z/)
      end
      limit_time(timeout) if timeout > 0
      Files.watch
      preload.each { |name| require(File.file?(name) ? File.absolute_path(name) : name) }
    end

    # The caller enforces the limit too, but cannot tell the line.
    def limit_time(seconds)
      Thread.new do
        sleep seconds
        give_up(name: nil, message: "", trace: Thread.main.backtrace)
      end
    end

    # Serves `run` requests, and gives the first of another kind. `around` is the binding at the input command.
    def serve(around = nil)
      while (request = receive).first == "run"
        SCOPE.receiver.extend(LateVariables) if Thread.current[:ejstex]
        with_locals(around) { |scope| run(scope, *request.drop(1)) }
      end
      request
    end

    # Yields the shared scope, or one inside it that has the variables of the blocks around an input command too.
    def with_locals(around)
      names = (around ? around.local_variables : []).grep_v(/\A_(buf|\d)\z/).reject do |name|
        SCOPE.local_variable_defined?(name) && SCOPE.local_variable_get(name).equal?(around.local_variable_get(name))
      end
      return yield SCOPE if names.empty?
      scope = SCOPE.eval("->(#{names.join(", ")}) { ::Kernel.binding }")[*names.map { |name| around.local_variable_get(name) }]
      known = scope.local_variables
      yield scope
      names.each { |name| around.local_variable_set(name, scope.local_variable_get(name)) }
      (scope.local_variables - known).each { |name| SCOPE.local_variable_set(name, scope.local_variable_get(name)) }
    end

    def run(scope, file, program, pattern)
      @pause_at = pattern && Regexp.new(pattern.b)
      @eager = false
      # Local to this fiber: another one cannot be abandoned.
      Thread.current[:ejstex] = true
      catch(:ejstex_abandon) do
        guarded(file, program) do
          scope.eval(program, file, 1)
          deliver(SCOPE.local_variable_get(:_buf).to_s.dup)
        end
        reply(type: "ended")
      end
      MARKS.clear
    end

    def deliver(output)
      reply({ type: "output" }, output, MARKS.pack("V*"))
      output.clear.force_encoding(Encoding::UTF_8)
      MARKS.clear
    end

    def guarded(file = nil, program = nil)
      yield
    rescue Exception => error
      Files.note_required
      Files.muted = true
      unclosed = unclosed_in(program) if error.is_a?(SyntaxError) && error.message.b.start_with?("#{file}:".b)
      give_up(name: error.class.to_s, message: message_of(error), trace: error.backtrace || [], unclosed: unclosed)
    end

    def unclosed_in(program)
      eval(@syntax_helper, TOPLEVEL_BINDING.dup, __FILE__)
      Syntax.unclosed(program)
    rescue ScriptError, StandardError
      nil
    end

    def message_of(error)
      begin
        require "did_you_mean" if error.is_a?(NameError) || error.is_a?(KeyError)
      rescue LoadError
        nil
      end
      hints = error.respond_to?(:corrections) && !error.message.include?("Did you mean?") ? error.corrections : []
      hints.empty? ? error.message.to_s : "#{error.message}\nDid you mean?  #{hints.join(", ")}"
    end

    def give_up(failure)
      trace = failure[:trace].reject { |frame| Files.foreign?(frame) }
      flush_files
      reply(failure.merge(type: "raised", trace: trace.first(200)))
      exit!
    end

    # The caller ends this process as soon as it has its answer.
    def flush_files
      ObjectSpace.each_object(File) { |file| file.flush rescue nil }
    end

    def finish
      Files.note_required
      flush_files
      reply(type: "finished")
    end
  end
end
