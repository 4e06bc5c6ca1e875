#include "vault/documents/extract.hpp"

#include <map>

#include "espcks/error.hpp"
#include "support/text.hpp"
#include "tools/common/unicode/encoding.hpp"
#include "vault/client/sealing.hpp"
#include "vault/documents/hidden_words.hpp"
#include "vault/documents/html.hpp"
#include "vault/documents/mail.hpp"
#include "vault/documents/mail_codings.hpp"
#include "vault/documents/mbox.hpp"
#include "vault/documents/records.hpp"

namespace espcks::documents {
namespace {

Format format_of_extension(const std::string& name) {
  static const std::map<std::string, Format> formats{
      {".html", Format::html}, {".htm", Format::html},     {".xhtml", Format::html},
      {".eml", Format::mail},  {".mbox", Format::mbox},    {".jsonl", Format::jsonl},
      {".csv", Format::csv},   {".ndjson", Format::jsonl}, {".tsv", Format::csv},
      {".json", Format::json}, {".emlx", Format::mail}};
  const auto found = formats.find(ascii_lower(Path(name).extension().string()));
  return found == formats.end() ? Format::detect : found->second;
}

constexpr std::string_view kConverterHint = "; to index it through a converter, see --pre";

bool is_pdf(const std::string& name, std::string_view bytes) {
  const std::size_t header = bytes.substr(0, 1024).find("%PDF-");
  if (ascii_lower(name).ends_with(".pdf")) return header != std::string_view::npos;
  return header == 0 && bytes.substr(0, 4096).find("0 obj") != std::string_view::npos;
}

/// Whether the file is read as JSON Lines, and not as one document.
bool has_record_lines(const Input& file, std::string_view text, const ReadOptions& options) {
  if (options.format != Format::detect) return options.format == Format::jsonl;
  const Format format = format_of_extension(file.name);
  if (format == Format::jsonl)
    return file.is_named || trimmed(text).empty() || starts_with_record(text, options);
  return file.is_named && (format == Format::json || format == Format::detect) &&
         starts_with_record(text, options);
}

class Extractor {
 public:
  Extractor(const Input& file, std::string bytes, const ReadOptions& options)
      : file_(file),
        bytes_(std::move(bytes)),
        options_(options),
        is_forced_(options.format != Format::detect),
        format_(is_forced_ ? options.format : format_of_extension(file.name)) {}

  Extraction run() {
    try {
      if (!read_as_mail()) read_as_text();
    } catch (const Error& error) {
      result_.items.clear();
      result_.skips.push_back({file_.name, error.what(), true});
    }
    return std::move(result_);
  }

 private:
  void warn(const std::string& name, const auto&... parts) {
    result_.warnings.push_back(concat(name, ": ", parts...));
  }

  // Each part of a message names its own charset, so mail is not decoded as a whole.
  bool read_as_mail() {
    if (format_ != Format::detect && format_ != Format::mail && format_ != Format::mbox)
      return false;
    const std::optional<std::string> recoded = recoded_mail(bytes_);
    const std::string_view mail = recoded ? *recoded : bytes_;
    std::vector<std::string_view> messages =
        split_mbox(mail, /*may_start_late=*/format_ == Format::mbox);
    if (format_ == Format::mbox && messages.empty() && !mail.empty() &&
        (is_forced_ || file_.is_named)) {
      throw Error("an mbox starts with a \"From \" line, and this does not; try --format mail");
    }
    if (format_ == Format::mbox ? !messages.empty() || mail.empty()
                                : format_ == Format::detect && messages.size() > 1) {
      result_.holds = Extraction::Holds::mail;
      for (std::size_t i = 0; i < messages.size(); ++i) {
        const std::string name = message_name(file_.name, i + 1);
        result_.items.push_back(
            {name, std::string(messages[i]), text_of_message(name, messages[i])});
      }
      return true;
    }
    const std::string_view message = without_envelope(mail);
    const IsMail is_mail = format_ == Format::mail ? IsMail::surely : judge_headers(message);
    if (is_mail == IsMail::maybe) {
      // The reading as text follows, with its own warnings.
      const Mail doubtful = read_mail(message, options_.encoding);
      other_reading_ = doubtful.text.utf8;
      warn_of_parts(file_.name, doubtful);
    }
    if (is_mail != IsMail::surely) return false;
    result_.holds = Extraction::Holds::mail;
    result_.items.push_back({file_.name, bytes_, text_of_message(file_.name, mail)});
    return true;
  }

  std::string text_of_message(const std::string& name, std::string_view stored) {
    if (stored.size() > 2 * vault::kMaxBodyBytes) return "";  // it will be refused
    const std::string_view message = without_envelope(stored);
    Mail mail = read_mail(message, options_.encoding);
    if (!mail.fault.empty()) warn(name, mail.fault, ", so it is read as text");
    if (!mail.fault.empty() || judge_headers(message) == IsMail::no) {
      const Text whole = decode_labelled(stored, "", options_.encoding);
      mail.text.utf8 += whole.utf8;
      if (!whole.guess.empty()) mail.text.guess = whole.guess;
    }
    if (!mail.text.guess.empty()) result_.warnings.push_back(guess_warning(name, mail.text.guess));
    warn_of_parts(name, mail);
    return std::move(mail.text.utf8);
  }

  void warn_of_markup(const std::string& name) {
    warn(name, "indexed with its markup, which may hide words", kConverterHint);
  }

  void warn_of_parts(const std::string& name, const Mail& mail) {
    if (mail.has_unread_markup) warn_of_markup(name);
    if (mail.other_parts == 0) return;
    warn(name, "stored but not searchable: ", counted(mail.other_parts, "part"), " not in text");
  }

  [[nodiscard]] std::optional<Text> decoded() const {
    if (has_folded_characters(bytes_)) return decode_text(unfolded(bytes_));
    const bool is_page = format_ == Format::html || looks_like_html(bytes_);
    return decode_text(bytes_, options_.encoding,
                       is_page && options_.encoding.empty() ? declared_charset(bytes_) : "");
  }

  void read_as_text() {
    const bool is_skipped_pdf = !is_forced_ && is_pdf(file_.name, bytes_);
    auto text = is_skipped_pdf ? std::nullopt : decoded();
    if (!text) {
      // A file that was meant to hold text, and does not, is a failure.
      result_.skips.push_back({file_.name,
                               concat(is_skipped_pdf ? "a PDF" : "a binary file", kConverterHint),
                               format_ != Format::detect && !is_forced_});
      return;
    }
    if (!text->guess.empty()) result_.warnings.push_back(guess_warning(file_.name, text->guess));
    if (read_as_records(text->utf8)) {
      result_.holds = Extraction::Holds::records;
      return;
    }
    result_.items = {
        {file_.name, std::move(bytes_), readings_of(std::move(text->utf8)) + other_reading_}};
  }

  /// Each guess adds its reading to the text, and takes nothing away.
  std::string readings_of(std::string text) {
    if (text.size() > 4 * vault::kMaxBodyBytes) return "";  // it will be refused
    if (!is_forced_ && has_unread_markup(text)) warn_of_markup(file_.name);
    if (format_ == Format::html) return visible_text(text) + ".\n";
    const std::string_view start = trimmed(text);
    const std::string hidden = hidden_words(text);
    if (!is_forced_ && looks_like_html(start)) {
      text += concat(".\n", visible_text(text));
    } else if (format_ == Format::json || format_ == Format::jsonl || start.starts_with('[') ||
               start.find("\":") != start.npos) {
      text = without_json_escapes(text);
    }
    // A log may have had UTF-16 appended to it.
    if (text.find('\0') != std::string::npos) text += concat(".\n", replaced(text, {"\0", 1}, ""));
    return text += concat(".\n", hidden, ".\n");
  }

  bool read_as_records(std::string_view text) {
    if (has_record_lines(file_, text, options_)) {
      read_json_lines(file_.name, text, options_, result_);
      const bool is_asked_for = format_ == Format::jsonl && (is_forced_ || file_.is_named);
      if (!is_asked_for && !result_.items.empty()) announce("jsonl");
      return true;
    }
    if (format_ != Format::csv && format_ != Format::json) return false;
    if (!is_forced_ && !file_.is_named) return false;
    // Most .csv and .json files are ordinary documents, so say which way each was taken.
    const char* flag = format_ == Format::csv ? "csv" : "json";
    try {
      if (format_ == Format::csv) read_inverted_csv(file_.name, text, options_, result_);
      if (format_ == Format::json) read_json(file_.name, text, options_, result_);
    } catch (const SeemsSideways&) {
      throw;
    } catch (const Error& error) {
      if (is_forced_) throw;
      warn(file_.name, "read as one text, not as --format ", flag, ": ", error.what());
      return false;
    }
    if (!is_forced_) announce(flag);
    return true;
  }

  void announce(const char* flag) {
    warn(file_.name, "read as --format ", flag, ", so its ids name ",
         counted(result_.items.size(), "document"),
         "; to store the file itself, use --format text");
  }

  const Input& file_;
  std::string bytes_;
  const ReadOptions& options_;
  bool is_forced_;
  Format format_;
  std::string other_reading_;
  Extraction result_;
};

}  // namespace

bool may_be_collection(const Input& file, std::string_view start, const ReadOptions& options) {
  if (options.format != Format::detect) return options.format >= Format::mbox;
  const Format format = format_of_extension(file.name);
  if (format == Format::mbox || format == Format::jsonl) return true;
  if (format != Format::detect) return format > Format::mbox && file.is_named;
  return !split_mbox(start).empty() || has_record_lines(file, start, options);
}

bool is_named_as_json_lines(const std::string& name) {
  return format_of_extension(name) == Format::jsonl;
}

Extraction extract(const Input& file, std::string bytes, const ReadOptions& options) {
  return Extractor(file, std::move(bytes), options).run();
}

std::string message_name(const std::string& mailbox, std::size_t number) {
  return concat(mailbox, "#", number);
}

bool is_message_of(const std::string& mailbox, std::string_view name) {
  const std::size_t digits = mailbox.size() + 1;
  return name.starts_with(mailbox + "#") && name.size() > digits &&
         name.find_first_not_of("0123456789", digits) == std::string_view::npos;
}

}  // namespace espcks::documents
