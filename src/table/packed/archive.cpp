#include "table/packed/archive.hpp"

#include <fmt/core.h>
#include <zip.h>

#include <array>
#include <cstring>

#include "support/error.hpp"
#include "table/limits.hpp"
#include "table/unicode.hpp"

namespace kermack::table {
namespace {

struct PrefixRemover : pugi::xml_tree_walker {
  bool for_each(pugi::xml_node& node) override {
    if (const char* colon = std::strchr(node.name(), ':')) {
      node.set_name(std::string(colon + 1).c_str());
    }
    return true;
  }
};

}  // namespace

Archive::Archive(std::string name, std::string_view bytes)
    : name_(std::move(name)), zip_(nullptr, zip_discard) {
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  if (source == nullptr) throw std::bad_alloc();
  zip_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
  if (zip_) return;  // and it owns the source
  zip_source_free(source);
  refuse_as_damaged("it cannot be unpacked");
}

bool Archive::has(const std::string& part) const {
  return zip_name_locate(zip_.get(), part.c_str(), ZIP_FL_NOCASE) >= 0;
}

pugi::xml_document Archive::read(const std::string& part) {
  zip_stat_t status;
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen(zip_.get(), part.c_str(), ZIP_FL_NOCASE), zip_fclose);
  if (!file || zip_stat(zip_.get(), part.c_str(), ZIP_FL_NOCASE, &status) != 0) {
    refuse_as_damaged(fmt::format("{} cannot be opened", cite(part)));
  }
  check_unpacked_size(name_, status.size);  // alone first, since a false size may overflow the sum
  unpacked_ += status.size;
  check_unpacked_size(name_, unpacked_);
  std::string text;
  std::array<char, 65536> block{};
  while (const zip_int64_t count = zip_fread(file.get(), block.data(), block.size())) {
    if (count < 0 || text.size() + static_cast<std::size_t>(count) > status.size) {
      refuse_as_damaged(fmt::format("{} cannot be unpacked", cite(part)));
    }
    text.append(block.data(), static_cast<std::size_t>(count));
  }
  pugi::xml_document document;
  const pugi::xml_parse_result result = document.load_buffer(
      text.data(), text.size(), pugi::parse_default | pugi::parse_ws_pcdata_single);
  if (result.status == pugi::status_out_of_memory) throw std::bad_alloc();
  if (!result) refuse_as_damaged(fmt::format("{} is not well-formed XML", cite(part)));
  PrefixRemover remover;
  document.traverse(remover);
  return document;
}

void Archive::refuse_as_damaged(std::string_view detail) const {
  throw InputError(fmt::format("`{}` is a damaged workbook: {}", name_, detail),
                   "download or save it again");
}

}  // namespace kermack::table
