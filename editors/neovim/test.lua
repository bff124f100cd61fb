-- Edits main.mool as a user would, through Neovim's own client. moolc's tests provide the files.

---@param what string
---@param is_done fun(): boolean
local function wait_for(what, is_done)
  assert(vim.wait(60000, is_done), "no " .. what)
end

---@param word string
local function move_to(word)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search("\\V" .. word) > 0, "no " .. word)
end

---@param feature string
---@return table
local function ask(feature)
  local params = vim.lsp.util.make_position_params(0, "utf-16")
  return vim.lsp.buf_request_sync(0, "textDocument/" .. feature, params, 60000)[1].result
end

local function run()
  wait_for("diagnostic", function() return #vim.diagnostic.get(0) == 1 end)
  local found = vim.diagnostic.get(0)[1]
  assert(found.code == "unavailable-method")
  assert(vim.fn.getline(found.lnum + 1):sub(found.col + 1, found.end_col) == "close")

  move_to("File f")
  assert(vim.fn.synIDattr(vim.fn.synID(vim.fn.line("."), vim.fn.col("."), 1), "name") == "moolType")

  move_to("f.close")
  vim.cmd("normal! if.open();   ")
  wait_for("mended program", function() return #vim.diagnostic.get(0) == 0 end)

  move_to("f.close")
  assert(ask("hover").contents.value:find("State `Open`"))
  move_to("close")
  local labels = vim.tbl_map(function(item) return item.label end, ask("completion"))
  assert(vim.deep_equal(labels, { "hasLine", "close" }))

  vim.lsp.buf.rename("fechar")
  wait_for("rename", function() return vim.fn.getline(3):find("f.fechar") ~= nil end)
  local format = vim.lsp.buf.format or vim.lsp.buf.formatting_sync
  format()
  assert(vim.fn.getline(5) == "    f.fechar();", vim.fn.getline(5))

  move_to("fechar")
  -- Neovim sends the edits of the other buffer after a pause.
  wait_for("definition", function() return ask("definition") ~= nil end)
  vim.lsp.buf.definition()
  wait_for("jump", function() return vim.fn.getline(".") == "  unit fechar() {}" end)
  assert(vim.fn.search("fechar; end") > 0)
end

local is_ok, why = pcall(run)
io.stdout:write(is_ok and "passed\n" or why .. "\n")
vim.cmd("qall!")
